"""What models over arbitrary alphabets share: sparse counts, estimators and a native interface."""
