"""What pages share: the frame, the view contract, sign-in and the browser kit."""
