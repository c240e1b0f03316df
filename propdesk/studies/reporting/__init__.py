"""What a report holds besides the studies: its options, property sheets and appendix."""
