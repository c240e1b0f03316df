"""What more than one study needs. Nothing here imports a study."""
