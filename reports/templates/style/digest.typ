// The digest's page.
