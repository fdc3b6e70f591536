"""What is written from an evaluated model: the review report and the FMECA worksheet."""
