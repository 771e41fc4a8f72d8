- id: polyexpr-check
  name: polyexpr check
  description: Find the faults in the expressions of workflow files and templates.
  language: python
  entry: polyexpr check
  files: \.(ya?ml|json|htx|cel)$
  # In a folder, files of other kinds are passed over; named, they would be errors. Set `args` to your own folders.
  pass_filenames: false
  args: [.]
