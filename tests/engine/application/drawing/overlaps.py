def overlaps(*layouts):
    """The pairs of texts whose boxes meet."""
    boxes = [
        box
        for each in layouts
        for box in (*each.words, *each.tags, *each.phrases.values(), *dict(each.resumed).values())
        if box.text
    ]
    boxes.sort(key=lambda box: box.x - box.width / 2)
    found = []
    for at, one in enumerate(boxes):
        for other in boxes[at + 1 :]:
            if other.x - other.width / 2 >= one.x + one.width / 2 - 1e-6:
                break
            if abs(one.y - other.y) < (one.height + other.height) / 2 - 1e-6:
                found.append((one.text, other.text))
    return found
