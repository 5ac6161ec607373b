"""What every standard shares: counting teeth, carrying doubt, the sweep, remedies and the verdict."""
