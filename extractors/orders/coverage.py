from extractors.orders.document import Document


def read(document: Document) -> None:
    pass
