let half = (n: int) => n / 2;
