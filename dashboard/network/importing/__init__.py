"""The guided import: the page on which a mapping is corrected, with a tab for each of its parts."""
