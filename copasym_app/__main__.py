from copasym_app.cli import main

raise SystemExit(main())
