"""Faultline's gdb extension. session.py starts it, and commands.py lists what it adds."""
