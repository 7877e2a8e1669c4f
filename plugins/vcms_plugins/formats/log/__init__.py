from vcms_api import Options as LogOptions
is_log=read_log=why_no_log=None
