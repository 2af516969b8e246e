"""What readers and writers both know: the formats' structures, and mact's record."""
