"""Function generators on one input, between two plates, alone or driving a serial chain."""
