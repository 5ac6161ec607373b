"""The plant: inspection workflow, policy, log, evidence store, importers, cameras, reports and command line."""
