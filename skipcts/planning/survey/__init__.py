"""What the data is: its copies, its regions and its arrays. It knows no engine."""
