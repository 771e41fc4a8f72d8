apiVersion: v1
kind: Pod
metadata:
  name: web
spec:
  containers:
    - name: server
      image: registry.example/web:1.4
      resources:
        limits: {memory: 512Mi}
