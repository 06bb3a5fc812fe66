"""Reading tables from text files and workbooks, and writing them as CSV."""
