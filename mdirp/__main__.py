from mdirp.cli import main

main()
