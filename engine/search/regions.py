WHOLE = 80
regrouping = None
