"""MEY and the twelve harvest strategies on `sessf`, as whole commands."""

from measure import command, show


def main() -> None:
    twenty_years = ("strategies", "sessf", "--set", "years=21")  # after the observed one
    recursive = ("--set", "behaviour.model=recursive", "--set", "regime.discards=allowed")
    for behaviour in ((), recursive):  # compiles the kernels
        command("strategies", "sessf", "--only", "S1", "--set", "years=2", *behaviour)
    show("mey sessf", command("mey", "sessf")[0], "s", at_most=5)
    show("strategies sessf, 20 years, metier vessels", command(*twenty_years)[0], "s", at_most=20)
    show("strategies sessf, 20 years, recursive vessels", command(*twenty_years, *recursive)[0], "s", at_most=20)


if __name__ == "__main__":
    main()
