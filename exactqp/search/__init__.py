"""The default method. Modules named ``float_*`` only propose; the others decide exactly."""
