"""What a script needs in order to be interrupted, however pytest was started."""

# A process inherits the signals that its parent ignores or blocks, and a shell starts a background
# job with SIGINT ignored. Python then never raises KeyboardInterrupt.
RECEIVE_CTRL_C = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
"""
