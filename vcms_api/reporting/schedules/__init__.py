"""What is said of a schedule: its dates, its orders, its loads and its dispatch lists."""
