"""Results as HTML, Markdown, JSON and JUnit XML."""
