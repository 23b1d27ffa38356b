"""Many runs at once: sweeps, repeats, and the paper's figures."""
