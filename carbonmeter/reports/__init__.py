"""The annual report, its workbook and the monitoring plan document, all made from one dossier."""
