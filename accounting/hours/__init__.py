"""From readings to hours. Nothing here depends on the period, or on when it is asked."""
