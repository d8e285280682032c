"""What the commands, the buttons and the API do. Each of those only supplies a workbook and a job."""
