@echo off
rem Undoes install.cmd. It deletes none of your files.
if not exist "%~dp0gi-desktop.exe" goto packed
"%~dp0gi-desktop.exe" --uninstall %*
exit /b %errorlevel%

:packed
echo First right-click the zip file and choose Extract All. Then try again in the new folder.
pause
exit /b 1
