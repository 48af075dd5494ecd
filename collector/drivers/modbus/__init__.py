"""Modbus over TCP, over a serial line, and with RTU framing over TCP."""
