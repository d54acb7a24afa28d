"""What every layer needs: checks of arguments, errors, array types, seeds and progress."""
