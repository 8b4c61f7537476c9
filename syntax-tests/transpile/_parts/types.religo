type storage = { c: int, b: nat, a: string };
