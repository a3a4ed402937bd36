"""Every package here is one realm's wire format, offered as `CODEC`. No I/O and no rules."""
