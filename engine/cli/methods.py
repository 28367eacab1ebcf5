"""``gi-engine methods``: list the induction methods and their options."""


def methods() -> None:
    """List the induction methods, and the options that --set gives each."""
    from engine.models.induction.registry import METHODS
    from engine.support.options import declared_options

    for method in METHODS.values():
        print(f"{method.name}: {method.title}. {method.help}")
        for name, option in declared_options(method.options).items():
            choices = f" One of {', '.join(option.choices)}." if option.choices else ""
            print(f"    {name}={option.as_text(option.default)}\n        {option.help}{choices}")
