; Adds "Open in Tieout" to the context menu of *.tieout.json files, and leaves other JSON files alone.
!define TIEOUT_VERB "Software\Classes\SystemFileAssociations\.json\shell\Tieout"

!macro customInstall
  WriteRegStr SHELL_CONTEXT "${TIEOUT_VERB}" "" "Open in Tieout"
  WriteRegStr SHELL_CONTEXT "${TIEOUT_VERB}" "AppliesTo" 'System.FileName:"*.tieout.json"'
  WriteRegStr SHELL_CONTEXT "${TIEOUT_VERB}" "Icon" "$INSTDIR\${APP_EXECUTABLE_FILENAME},0"
  WriteRegStr SHELL_CONTEXT "${TIEOUT_VERB}\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
!macroend

!macro customUnInstall
  DeleteRegKey SHELL_CONTEXT "${TIEOUT_VERB}"
!macroend
