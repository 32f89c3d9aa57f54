# Notifications.

samples:
  notification:
    request:
      method: POST
      url: https://app.example/espi/1_1/Notification
      body: <BatchList xmlns="http://naesb.org/espi"><resources>${tables.resource}/Batch/Subscription/41</resources></BatchList>
    response: {status: 200}

examples:
  - name: a notification, at any address
    named: false
    exchanges: [{like: notification, replace: {espi/1_1/Notification: hooks/green}}]
    expect: {notification.list: pass, notification.accepted: pass}
    cases: {PSH003: pass, PSH002: unseen}
  - name: a notification with ${change[1]} for ${change[0]}
    each: {change: tables.notificationChanges}
    exchanges: [{like: notification, replace: {"${change[0]}": "${change[1]}"}}]
    expect: {notification.list: fail, notification.accepted: none}
  - name: the third party breaks down
    exchanges: [{like: notification, set: {response/status: 500}}]
    expect: {notification.list: pass, notification.accepted: fail}

tables:
  notificationChanges:
    - [</BatchList>, </List>]
    - [BatchList, List]
    - [naesb.org/espi, naesb.org/other]
    - [resources>, resource>]
    - [https://data, http://data]
