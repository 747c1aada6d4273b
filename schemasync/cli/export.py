"""Commands that show the model to people and to other tools: export and graph."""

import click

from schemasync.cli.output import show_document


@click.command()
@click.argument("titles", metavar="[TITLE]...", nargs=-1)
def graph(titles: tuple[str, ...]) -> None:
    """Draw the files, or some titles' surroundings, in Mermaid."""
    from schemasync import load
    from schemasync.planning.facts import OfflineFacts
    from schemasync.planning.standard import StandardResources
    from schemasync.reports import mermaid

    project = load()
    focus = [project.definitions.find(title) for title in titles]
    standard = StandardResources(OfflineFacts(project.library))
    resources = standard.all_with_ids(project.definitions.by_ref)
    show_document(mermaid.graph(resources, focus, standard.titles_in(resources.values())))


COMMANDS = (graph,)
