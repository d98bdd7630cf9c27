"""Tests inside a program: `// test:` starts a case, and `// expect` says what it must give."""
