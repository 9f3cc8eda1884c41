"""Parts, bodies, joints and poses, and the checks on them."""
