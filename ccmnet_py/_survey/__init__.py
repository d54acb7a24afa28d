"""Reconciling the reports of men and women (Admiraal and Handcock 2016, section 3)."""
