"""What keeps others' programs working: CCMnet's calls, and pickles of earlier releases."""
