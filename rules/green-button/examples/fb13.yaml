# HTTPS and its version.

examples:
  - name: a batch over ${version}
    each: {version: "['TLSv1.1', 'TLSv1.2', 'TLSv1.3']"}
    exchanges: ["${get('Batch/Subscription/41', wholeFeed).merge({'set': {'response/tls': {'version': version}}})}"]
    expect: {TC001: pass, TC003: "${version == 'TLSv1.1' ? 'fail' : 'pass'}"}
  - name: a batch over plain HTTP from ${host}
    each: {host: "['data.harbour-power.example', '127.0.0.1:8443']"}
    exchanges: ["${get('Batch/Subscription/41', wholeFeed).merge({'replace': {'https://data.harbour-power.example': 'http://' + host}})}"]
    expect: {TC001: "${host.startsWith('127') ? 'none' : 'fail'}", TC003: none}
  - name: notifications are to go over plain HTTP
    exchanges: ["${get('ApplicationInformation/2', applicationXml().replace('https://app', 'http://app'))}"]
    expect: {TC001: fail}
