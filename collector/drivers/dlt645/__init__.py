"""DL/T 645-2007, the protocol of China's utility meters."""
