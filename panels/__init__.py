"""The sidebar tab. Panels only draw: what they show is worked out elsewhere."""
