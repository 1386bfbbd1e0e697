"""The host's side of Faultline.

Each subcommand is a module with `main(argv) -> int`, named in main.py. To boot the kernel,
describe a `machine.Machine` and hand it to `launch.run` or `launch.capture`.
"""
