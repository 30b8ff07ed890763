"""The two methods that solve the semidefinite relaxation: interior-point and first-order."""
