import click


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"], case_sensitive=False))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print a script that completes commands, flags, presets and keys.

    \b
    bash, zsh:  eval "$(hyperbulb completion bash)"
    fish:       hyperbulb completion fish | source
    """
    from click.shell_completion import shell_complete

    root = context.find_root().command
    shell_complete(root, {}, "hyperbulb", "_HYPERBULB_COMPLETE", f"{shell}_source")
