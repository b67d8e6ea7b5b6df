"""The manager, harvest rules and quotas."""
