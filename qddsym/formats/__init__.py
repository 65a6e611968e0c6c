"""Reading and writing sequences in the forms that people and toolkits use."""
