from overstrength.cli import main

main()
