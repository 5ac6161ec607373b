"""What the plant's office reads: the log summarised, charted and exported.

Import from the modules: the logging transaction needs `summaries` alone, and should not wait for the PDF library.
"""
