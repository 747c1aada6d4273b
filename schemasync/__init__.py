"""Keep Adobe Experience Platform XDM schemas in git."""
