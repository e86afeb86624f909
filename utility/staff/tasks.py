from utility.staff.passwords import send_reset_link

__all__ = ["send_reset_link"]
