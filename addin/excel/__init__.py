"""The Excel add-in. Installed add-ins call `press`, so its arguments stay as they are."""


def press(action: str, book_code: str) -> None:
    """`book_code` is the clicked workbook's name in UTF-16, as hexadecimal digits: safe in a shell."""
    from ..failures import stderr_to_the_log

    # On macOS, anything on standard error becomes an error dialog.
    with stderr_to_the_log():
        from .buttons import press_button

        press_button(action, bytes.fromhex(book_code).decode("utf-16-be"))
