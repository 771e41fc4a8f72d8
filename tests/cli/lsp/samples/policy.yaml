apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
spec:
  variables:
    - name: count
      expression: size(object.spec.containers)
    - name: many
      expression: variables.count > 3
  validations:
    - expression: "!variables.many && object.metadata.name.startsWith('a')"
