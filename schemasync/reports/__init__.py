"""Plans, drift and other results as text, Markdown, JSON, annotations and Mermaid. Renderers never diff."""
