"""Serial chains, inverse kinematics, timing and Fourier series."""
