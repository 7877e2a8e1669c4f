"""What VCMS needs of the operating system and the interpreter: safe writing, locks, output and memory."""
