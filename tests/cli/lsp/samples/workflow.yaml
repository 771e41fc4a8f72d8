name: ship
inputs:
  branch: {type: string}
steps:
  - name: build
    type: python
    kwargs: {on: "${{ inputs.branch }}"}
  - name: test
    type: python
    for_each: ${{ steps.build.output }}
    kwargs:
      note: >-
        Tests ${{ item }} of
        ${{ steps.build.output.name }}
  - name: report
    type: agent
    when: ${{ not steps.test.output }}
