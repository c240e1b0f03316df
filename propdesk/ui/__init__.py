"""Windows, editors, dialogs and tabs. No arithmetic happens here."""
