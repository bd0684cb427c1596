from skipcts.cli import run

run()
