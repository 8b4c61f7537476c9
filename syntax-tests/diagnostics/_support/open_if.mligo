#if DEBUG
