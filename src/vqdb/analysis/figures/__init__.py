"""The figures of the analyses, as Matplotlib figures made without pyplot."""
