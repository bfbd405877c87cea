"""What is measured on the messages as they stream by, each in bounded memory."""
